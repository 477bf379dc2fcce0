package org.localqr.internal.terms.joint;

public final class Tune {
  public static double of(String n, double v) {
    String s = System.getenv("T_" + n);
    return s == null ? v : Double.parseDouble(s);
  }
}
