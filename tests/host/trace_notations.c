/* Reference strings as books and questions print them. */
#include <criterion/criterion.h>

#include "tests/host/trace_examples.h"

// clang-format off
Test(trace, marks)
{
    EXAMPLES(
        READS("3(w) 2 1(R), 4 (W) 5[w] 6{write} 7(m)", "3w 2 1 4w 5w 6w 7w")
        READS("a(w) b(r) W(r) R(w)", "Aw B W Rw")
        READS("w(a) r(b) R(W) W(R)", "Aw B W Rw")
        READS("read(3), write(4)", "3 4w")
        READS("R4 W3, r4", "4 3w 4")
        READS("6 W3 2", "6 3w 2")
        READS("L1 S2 L1", "1 2w 1")
        READS("Ra Wb Rw Wr", "A Bw W Rw")
        READS("3:w 4/r 5-W 6_w 7^w", "3w 4 5w 6w 7w")
        READS("W:3 R-4", "3w 4")
        READS("(3,w), (4, R), (3,r)", "3w 4 3")
        READS("[('A', 'w'), ('B', 'r')]", "Aw B")
        READS("(W,A) (R,B) (R,W)", "Aw B W")
        READS("[A, W]\n[B, C]", "A W B C")
        READS("(a) (w) (b)", "A W B")
        READS("3ʷ 4（w） 5", "3w 4w 5")
        READS("read 4, write 3, read 2", "4 3w 2")
        READS("3(w) 2 1", "3w 2 1", .format = "pages")
        READS("0x1000(R) 0x2000(W)", "0x1 0x2w")
        READS("100(w) 250", "1w 2", .page_size = "100")
        READS("3(1) 2(0)", ":1: '3(1)' has no mark in its brackets")
        READS("a(x) b(r)", ":1: 'a(x)' has no mark in its brackets")
        READS("3(1) 2", "3 1 2", .format = "pages")
        READS("6 3 w 2", ":1: expected a page like those before (join a mark")
        READS("(1,7) (2,7)", ":1: the form is ambiguous: each pair could be")
        READS("3* 2 1", ":1: expected a page")
        READS("A r B w C r", ":1: the form is ambiguous")
        READS("A r B w C r", "A Bw C", .format = "page-rw")
    );
}

Test(trace, a_second_row_of_kinds)
{
    EXAMPLES(
        READS("6 3 2\nR W R", "6 3w 2")
        READS("6 3\nR W", "6 3w")
        READS("A B C\nr w w\nD A\nw r", "A Bw Cw Dw A")
        READS("Page: 6 3 2\nR/W: R W R", "6 3w 2")
        READS("page,6,3,2\naccess,read,write,read", "6 3w 2")
        READS("| Page reference string | 0 | 1 | 2 |\n|---|---|---|---|\n| Read or write access | W | R | R |", "0w 1 2")
        READS("6 3 2 1 5\nR W R R", ":2: expected R or W for each of the 5 pages on the line above, but found 4")
        READS("6 3 2\nR W R\n1 2 3", ":3: expected a row of R and W below")
        READS("R W R\n6 3 2", "~must stand below its row of pages")
        READS("r w r w\nA B C A", "~must stand below its row of pages")
        READS("R W R\nA B C", "R W R A B C", .format = "pages")
        READS("A B C\nR W R\nD E F\nG H I", "A B C R W R D E F G H I")
    );
}

Test(trace, names)
{
    EXAMPLES(
        READS("P4 p3w P4(w) P_1", "P4 P3w P4w P_1")
        READS("A0 B0 A1 A0", "A0 B0 A1 A0")
        READS("P₁, P₂, P₁", "P1 P2 P1")
        READS("page 7, page 0 and page 1", "7 0 1")
        READS("P4 4", ":1: expected a name like those before")
        READS("P4 4", "P4 4", .format = "pages")
        READS("18446744073709551615 A", "18446744073709551615 A", .format = "pages")
    );
}

Test(trace, punctuation)
{
    EXAMPLES(
        READS("6 -> 3->2 => 1 --> 4 → 5⇒6 > 7", "6 3 2 1 4 5 6 7")
        READS("６，３、２；１。", "6 3 2 1")
        READS("٧، ٠، ١۔", "7 0 1")
        READS("⟨7, 0⟩ <1> 【2】「3」 «4»", "7 0 1 2 3 4")
        READS("• 7 0\n• 1", "7 0 1")
        READS("- 7 0\n- 1", "7 0 1")
        READS("\x95 7, 0, 1\x85", "7 0 1")
        READS("…, 7, 0, 1, …", "7 0 1")
        READS("{7, 0, 1, . . .}.", "7 0 1")
        READS("7-0-1-2", "7 0 1 2")
        READS("7 – 0 – 1", "7 0 1")
        READS("Reference string: 7, 0, 1", "7 0 1")
        READS("Page references\n7, 0, 1, 2, 0", "7 0 1 2 0")
        READS("ω = c a d", "C A D")
        READS("1-5", ":1: expected a page")
        READS("7 -1 -2 -3", ":1: expected a page")
        READS("1, 2, ..., 100", ":1: '...' leaves pages out")
        READS("1, 2, …\n99, 100", ":2: '...' on the line before leaves pages out")
        READS("1) 7 0 1", ":1: '1)' looks like the number of a question")
        READS("(a) B C A", ":1: 'a)' looks like the number of a question")
        READS("Pages: 8\n7 0 1", "~but found 'Pages:'")
        READS("Frames: 3 4 5", "~but found 'Frames:'")
        READS("1,000 2,048 5", ":1: the form is ambiguous: a comma could separate thousands")
        READS("7 0 Größe", "~but found 'Größe'")
        READS("7 0 \xff\x1b[", "~but found '\\xff\\x1b'")
    );
}

Test(trace, joined_digits_and_letters)
{
    EXAMPLES(
        READS("123412341234", "~give --format joined")
        READS("0123012.", "~give --format joined")
        READS("ABCDABEABCDE", "~give --format joined")
        READS("abcab", "~give --format joined")
        READS("ABCD ABEA", "~give --format joined")
        READS("701203042303212017017012\n0304", "~give --format joined")
        READS("123412341234", "123412341234", .format = "pages")
        READS("1231 2\n3.", "1 2 3 1 2 3", .format = "joined")
        READS("abWA12(w)3", "A B W A 1 2w 3", .format = "joined")
        READS("12?3", ":1: expected a digit or a letter", .format = "joined")
        READS("123", "~--page-size does not apply", .format = "joined", .page_size = "10")
    );
}
// clang-format on
