/** Moves fitted curves as little as it can into the shapes that the user states. */
package org.localqr.internal.shape;
