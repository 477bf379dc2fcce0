/** The losses, and the exact solvers of local fits. */
package org.localqr.internal.local.solver;
