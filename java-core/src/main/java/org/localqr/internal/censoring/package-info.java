/** What censoring hides: how far each point is followed up, and what that costs an interval. */
package org.localqr.internal.censoring;
