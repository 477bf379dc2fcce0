/**
 * The critical values of section 2.5 of the paper, by simulation under its propagation condition.
 */
package org.localqr.internal.paper.calibration;
