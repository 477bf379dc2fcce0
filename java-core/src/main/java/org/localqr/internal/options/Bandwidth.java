package org.localqr.internal.options;

import org.jspecify.annotations.Nullable;
import org.localqr.internal.rules.Rule;

/** A fixed bandwidth: the rule that picks it, or else its size. */
public record Bandwidth(@Nullable Rule rule, double size) {}
