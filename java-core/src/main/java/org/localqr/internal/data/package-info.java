/** The user's columns: their checks, labels and order. */
package org.localqr.internal.data;
