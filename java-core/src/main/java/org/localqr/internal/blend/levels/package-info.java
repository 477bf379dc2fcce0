/** Stage 5: for each level, corrections of the pilot compete with direct fits. */
package org.localqr.internal.blend.levels;
