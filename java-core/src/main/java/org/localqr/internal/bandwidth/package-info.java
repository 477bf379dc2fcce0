/** Rules that pick one bandwidth for a whole curve: Yu and Jones (1998), and Cai and Xu (2008). */
package org.localqr.internal.bandwidth;
