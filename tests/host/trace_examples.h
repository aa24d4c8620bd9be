/* Lists of inputs, each with the references that it must be read as, or with what it must be told. */
#ifndef TESTS_HOST_TRACE_EXAMPLES_H
#define TESTS_HOST_TRACE_EXAMPLES_H

/* An `expected` that starts with a colon is the beginning of an error, and one that starts with ~ any part of one. */
struct example {
    const char *text, *expected, *format, *page_size, *columns;
};

void check_examples(const struct example *example);

#define EXAMPLES(...) check_examples((const struct example[]){__VA_ARGS__{0}})
#define READS(input, reading, ...) {.text = (input), .expected = (reading), __VA_ARGS__},

#endif
