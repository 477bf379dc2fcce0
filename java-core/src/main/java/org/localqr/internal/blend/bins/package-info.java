/** Stage 2: neighbouring rows are merged into bins, in a coordinate without long gaps. */
package org.localqr.internal.blend.bins;
