/* selectors: what a task finds in the LDT, of which it has none. Linux says the same. */
#include <setjmp.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>

static sigjmp_buf after_signal;

static void on_signal(int number)
{
    siglongjmp(after_signal, number);
}

int main(void)
{
    static const unsigned short in_ldt[] = {0x7, 0xf, 0x1007, 0xffff};

    signal(SIGSEGV, on_signal);
    for (volatile size_t index = 0; index < sizeof in_ldt / sizeof *in_ldt; index++) {
        bool readable = true;
        __asm__ volatile("verr %1; setz %0" : "=q"(readable) : "r"(in_ldt[index]) : "cc");
        printf("readable=%d ", readable);
        if (sigsetjmp(after_signal, 1))
            puts("load=SIGSEGV");
        else
            __asm__ volatile("mov %0, %%fs" : : "r"(in_ldt[index]));
    }
    return 0;
}
