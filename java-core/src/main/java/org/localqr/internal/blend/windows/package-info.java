/** Stage 3: fits in windows of every scale are tested, and averaged into candidate curves. */
package org.localqr.internal.blend.windows;
