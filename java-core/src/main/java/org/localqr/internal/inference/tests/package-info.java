/**
 * Tests of a term: score tests on the signs of the residuals under the null hypothesis, along a
 * ladder of ever finer directions. They need no density of y, and no refit.
 */
package org.localqr.internal.inference.tests;
