/** Small numerical tools that know nothing of quantile regression. */
package org.localqr.internal.numeric;
