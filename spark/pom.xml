<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.localqr</groupId>
    <artifactId>localqr-parent</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>localqr-spark</artifactId>
  <name>localqr-spark</name>
  <description>Grouped fits on Apache Spark.</description>

  <properties>
    <jvm.flags>--add-opens=java.base/java.nio=ALL-UNNAMED --add-opens=java.base/sun.nio.ch=ALL-UNNAMED --add-opens=java.base/java.lang=ALL-UNNAMED -Dio.netty.tryReflectionSetAccessible=true -XX:TieredStopAtLevel=1 -XX:+UseSerialGC</jvm.flags>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.localqr</groupId>
      <artifactId>localqr-arrow</artifactId>
      <version>${project.version}</version>
      <!-- Spark brings Arrow, with its own allocator. -->
      <exclusions>
        <exclusion>
          <groupId>org.apache.arrow</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-sql_2.13</artifactId>
      <version>4.3.0</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <configuration>
          <artifactSet>
            <includes>
              <include>org.localqr:*</include>
            </includes>
          </artifactSet>
          <minimizeJar>false</minimizeJar>
          <!-- No other library is bundled, so no notice is needed. -->
          <transformers combine.self="override">
            <transformer implementation="org.apache.maven.plugins.shade.resource.IncludeResourceTransformer">
              <resource>META-INF/LICENSE</resource>
              <file>${localqr.root}/LICENSE</file>
            </transformer>
          </transformers>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>shade</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
