<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.localqr</groupId>
    <artifactId>localqr-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>localqr-core</artifactId>
  <description>The statistics of localqr.</description>

  <dependencies>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-math3</artifactId>
      <version>3.6.1</version>
    </dependency>
  </dependencies>
</project>
