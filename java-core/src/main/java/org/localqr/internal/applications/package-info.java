/** The two applications of section 4 of the paper, written against the public API. */
package org.localqr.internal.applications;
