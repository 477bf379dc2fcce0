package org.localqr.internal.blend;

public final class P { public static double g(String k,double d){String s=System.getProperty(k);return s==null?d:Double.parseDouble(s);} }
