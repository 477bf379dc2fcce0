package org.localqr.internal.data;

/** What a column that is no predictor does. */
public enum Role {
  RESPONSE("y"),
  WEIGHT("weights"),
  /** The number of each row's group, counting from 0. */
  GROUP("by"),
  /** Any number that is equal within a cluster. */
  CLUSTER("cluster"),
  TIME("time");

  /** The name that users know it by. */
  public final String label;

  Role(String label) {
    this.label = label;
  }
}
