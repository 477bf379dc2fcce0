/** Stage 1: the rows are made fit to be counted, and put on a common scale. */
package org.localqr.internal.blend.rows;
