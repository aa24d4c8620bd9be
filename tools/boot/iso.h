/* An ISO from which GRUB boots the kernel at once. */
#ifndef TOOLS_BOOT_ISO_H
#define TOOLS_BOOT_ISO_H

#define ISO_NAME "boot.iso"

/* Writes it to the descriptor `iso`. `kernel` and `archive` are descriptors too; an `archive` of 0 is none. */
void iso_write(int iso, int kernel, int archive, const char *boot_line);

#endif
