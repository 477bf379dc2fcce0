import java.nio.file.Path;
import org.localqr.LocalQr;
import org.localqr.arrow.LqrFiles;

/** A project that depends on localqr's Maven artifacts. */
public final class Outside {
  private Outside() {}

  public static void main(String[] arguments) {
    Path path = Path.of("fit.arrow");
    LqrFiles.save(LocalQr.fit(new double[] {1, 2, 3, 4}, new double[] {2, 4, 6, 8}), path);
    System.out.println(Math.round(LqrFiles.loadFit(path).predict(new double[] {2.5})[0][0]));
  }
}
