package org.localqr.internal.data;

/** Input that cannot be worked with. The public API passes its message on as an LqrException. */
public sealed class Refusal extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  public Refusal(String message) {
    super(message);
  }

  /** A sound request that these rows are too few for, and that another group may well answer. */
  public static final class OfSmallData extends Refusal {
    private static final long serialVersionUID = 1L;

    public OfSmallData(String message) {
      super(message);
    }
  }
}
