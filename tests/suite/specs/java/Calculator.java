import java.io.IOException;
import java.io.Reader;

/** Prints the value of each sum that ends in a semicolon. */
class Calculator {
    static final int NUMBER = 256;
    static int token, value;
    static CalculatorScanner scanner;

    static int take() throws IOException {
        int taken = token;
        scanner.advance();
        return taken;
    }

    static int sum() throws IOException {
        int total = product();
        while (token == '+' || token == '-') total = take() == '+' ? total + product() : total - product();
        return total;
    }

    static int product() throws IOException {
        int total = factor();
        while (token == '*' || token == '/') total = take() == '*' ? total * factor() : total / factor();
        return total;
    }

    static int factor() throws IOException {
        int number = value;
        if (take() == NUMBER) return number;
        int inner = sum();
        take();
        return inner;
    }

    /** Gives one character a call, as a terminal might, and shows how far the scanner has asked. */
    static class Typist extends Reader {
        final String text = "1 + 2 * 3;\n(10 - 4) / # 2;";
        int typed;

        public int read(char[] buffer, int offset, int length) {
            if (typed == text.length()) return -1;
            buffer[offset] = text.charAt(typed++);
            return 1;
        }

        public void close() {}
    }

    public static void main(String[] args) throws IOException {
        Typist typist = new Typist();
        scanner = new CalculatorScanner(typist);
        for (take(); token != 0; take()) System.out.println(sum() + " after " + typist.typed);
    }
}
