/* What headers call their columns, as is_named() compares them. */
#ifndef TOOLS_TRACE_COLUMN_NAMES_H
#define TOOLS_TRACE_COLUMN_NAMES_H

/* These are enough for a table to be read without --columns. */
#define PAGE_NAMES                                                                                                     \
    "page pages pagenumber pagenum pageno pagenr pageid pageref pagereference pagereferences virtualpage "             \
    "virtualpagenumber vpage vpn"
#define WEAK_PAGE_NAMES "reference references ref refs referencestring block blocknumber"
#define ADDRESS_NAMES                                                                                                  \
    "address addresses addr vaddr va virtualaddress virtualaddr logicaladdress memoryaddress memaddress memaddr "      \
    "dataaddress hexaddress addresshex"
#define KIND_NAMES "rw readwrite op operation kind type access accesstype accesskind mode action"
#define IS_WRITE_NAMES "write iswrite written w isstore dirty modified"
#define IS_READ_NAMES "read isread"

/* These only guide a guess or a warning. */
#define KEY_NAMES "lbn lba lpn blk blkno blockno blockid key id object objectid objid obj item url frame pfn"
#define OFFSET_NAMES "offset byteoffset iooffset"
#define SECTOR_NAMES "sector startsector"
#define SIZE_NAMES "size length len bytes iosize requestsize"
#define COUNT_NAMES "count blocks npages numpages pagecount"
#define TASK_NAMES "pid process processid proc task taskid asid owner asu disk disknumber device deviceid volume lun"

#endif
