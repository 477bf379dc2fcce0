/**
 * What a plot shows, computed once for all hosts. {@link Plots} turns a fit into a {@link Picture}
 * through the queries and the contracts of a model. A host adds only layout, colours and lettering.
 */
package org.localqr.internal.plot;
