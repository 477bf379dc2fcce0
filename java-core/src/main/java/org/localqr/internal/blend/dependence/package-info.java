/** How much dependent rows repeat each other, and which of them must be held out together. */
package org.localqr.internal.blend.dependence;
