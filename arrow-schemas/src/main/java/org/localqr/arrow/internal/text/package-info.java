/**
 * The one reader of CSV and TSV files, for the command and for scripts. docs/command.md has its
 * rules.
 */
package org.localqr.arrow.internal.text;
