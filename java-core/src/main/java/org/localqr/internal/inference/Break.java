package org.localqr.internal.inference;

/** A jump or a kink in the curve of one predictor. A break that was given is one of each. */
public record Break(int axis, double x, boolean isJump, boolean isGiven) {}
