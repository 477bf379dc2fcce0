/** How far dependent rows are discounted in a blend, and which of them are held out together. */
package org.localqr.internal.blend.dependence;
