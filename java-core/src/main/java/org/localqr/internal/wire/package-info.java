/** Requests from hosts and saved files, as named entries. What hosts share lives here. */
package org.localqr.internal.wire;
