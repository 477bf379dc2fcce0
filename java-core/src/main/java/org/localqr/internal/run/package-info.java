/** Threads, progress, cancellation and caches. */
package org.localqr.internal.run;
