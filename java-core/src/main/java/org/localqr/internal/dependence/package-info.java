/** Design effects: how many dependent rows are worth one independent row, from sums over blocks. */
package org.localqr.internal.dependence;
