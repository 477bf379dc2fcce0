/** Stage 4: the centre and the spread, with their jumps and kinks, which all levels share. */
package org.localqr.internal.blend.pilot;
