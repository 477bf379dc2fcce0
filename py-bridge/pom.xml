<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.localqr</groupId>
    <artifactId>localqr-parent</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>localqr-py4j</artifactId>
  <name>localqr-py4j</name>
  <description>The gateway that the Python package starts.</description>

  <dependencies>
    <dependency>
      <groupId>org.localqr</groupId>
      <artifactId>localqr-arrow</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>net.sf.py4j</groupId>
      <artifactId>py4j</artifactId>
      <version>0.10.9.9</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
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
