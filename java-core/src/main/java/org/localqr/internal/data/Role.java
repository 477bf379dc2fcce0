package org.localqr.internal.data;

/** What a column that is no predictor does. */
public enum Role {
  RESPONSE("y"),
  WEIGHT("weights"),
  /** The number of each row's group, counting from 0. */
  GROUP("by"),
  /** Any number that is equal within a cluster. */
  CLUSTER("cluster"),
  TIME("time"),
  /** 1 where the true y lies below the one given, and else 0. */
  LEFT_CENSORED("left_censored"),
  RIGHT_CENSORED("right_censored");

  /** The name that users know it by. */
  public final String label;

  Role(String label) {
    this.label = label;
  }
}
