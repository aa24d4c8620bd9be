/* The two 8259 interrupt controllers. Line N arrives as vector PIC_FIRST_VECTOR + N. */
#ifndef DRIVERS_PIC_H
#define DRIVERS_PIC_H

enum { PIC_FIRST_VECTOR = 32, PIC_LINES = 16 };

/* Leaves every line masked. */
void pic_init(void);
void pic_unmask(unsigned line);
void pic_acknowledge(unsigned line);

#endif
