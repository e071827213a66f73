import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** Prints the median nanoseconds of one scanner's last scans, once the JIT is warm, and its checksum. */
final class Driver {
    private static long direct(String text) {
        long checksum = 0;
        var scanner = new Direct(text);
        for (Direct.Token token; (token = scanner.next()) != null;) {
            checksum += (((long) token.start() << 8) + token.kind().code()) * token.end();
        }
        return checksum;
    }

    private static long table(String text) {
        long checksum = 0;
        var scanner = new Table(text);
        for (Table.Token token; (token = scanner.next()) != null;) {
            checksum += (((long) token.start() << 8) + token.kind().code()) * token.end();
        }
        return checksum;
    }

    private static long peer(String text) throws IOException {
        long checksum = 0;
        var scanner = new Peer(new StringReader(text));
        for (int code; (code = scanner.yylex()) != Peer.YYEOF;) {
            checksum += ((scanner.start() << 8) + code) * (scanner.start() + scanner.yylength());
        }
        return checksum;
    }

    public static void main(String[] arguments) throws IOException {
        // A character for each byte, so that the offsets are those of the other languages.
        String name = arguments[0], text = Files.readString(Path.of(arguments[1]), StandardCharsets.ISO_8859_1);
        long[] times = new long[15];
        long checksum = 0;
        for (int round = 0; round < times.length; round++) {
            long start = System.nanoTime();
            checksum = name.equals("Direct") ? direct(text) : name.equals("Table") ? table(text) : peer(text);
            times[round] = System.nanoTime() - start;
        }
        Arrays.sort(times, 10, 15);
        System.out.println(times[12] + " " + Long.toUnsignedString(checksum));
    }
}
