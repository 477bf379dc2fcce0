/** Stage 2: neighbouring rows are merged into cells, in a coordinate without long gaps. */
package org.localqr.internal.blend.cells;
