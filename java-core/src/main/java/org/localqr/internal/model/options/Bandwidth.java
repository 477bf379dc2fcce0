package org.localqr.internal.model.options;

import org.jspecify.annotations.Nullable;
import org.localqr.BandwidthRule;

/** A fixed bandwidth: the rule that picks it, or else its size. */
public record Bandwidth(@Nullable BandwidthRule rule, double size) {}
