/* PCI configuration space. A function is named by bus << 8 | device << 3 | function. */
#ifndef DRIVERS_PCI_H
#define DRIVERS_PCI_H

#include "drivers/ports.h"

enum { PCI_ADDRESS_PORT = 0xcf8, PCI_DATA_PORT = 0xcfc };
enum { PCI_ID = 0, PCI_COMMAND = 4, PCI_BAR0 = 0x10, PCI_INTERRUPT = 0x3c };
enum { PCI_FUNCTIONS = 8 };    /* of a device, which has function 0 if it has any */
#define PCI_NOTHING UINT32_MAX /* the id where there is no function */

static inline void pci_select(uint32_t function, uint32_t offset)
{
    port_write32(PCI_ADDRESS_PORT, 1U << 31 | function << 8 | offset);
}

static inline uint32_t pci_read(uint32_t function, uint32_t offset)
{
    pci_select(function, offset);
    return port_read32(PCI_DATA_PORT);
}

static inline void pci_write16(uint32_t function, uint32_t offset, uint16_t value)
{
    pci_select(function, offset);
    port_write16(PCI_DATA_PORT, value);
}

#endif
