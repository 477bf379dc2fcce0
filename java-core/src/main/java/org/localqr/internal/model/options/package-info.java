/** The table of options, and what they imply for each other. */
package org.localqr.internal.model.options;
