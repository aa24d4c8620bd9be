/* Tables: what --columns reads, and what is guessed without it. */
#include <criterion/criterion.h>

#include "tests/host/trace_examples.h"

#define ARC "4520 2 0 0\n77 1 0 1\n4521 1 0 2\n"
#define MSR "128166372003061629,web,0,Write,8192,4096,26\n128166372016382155,web,1,Read,11776,1024,113\n"
#define UMASS "0,16,4096,w,0.000000\n1,16,4608,R,0.026214\n"
#define RAMULATOR "3 81920\n1 86016 90112\n6 81984\n"
#define PERF_MEM                                                                                                       \
    "# PID, TID, IP, ADDR, LOCAL WEIGHT, DSRC, SYMBOL\n"                                                               \
    "  381   382 0x0000000000401a3f 0x00007f5000001c40    12 0x5080144 /bin/app:main\n"                                \
    "  381   383 0x0000000000401b00 0x00007f5000002000     7 0x5080144 /bin/app:operator new\n"

// clang-format off
Test(trace, roles)
{
    EXAMPLES(
        READS(ARC, "4520 4521 77 4521", .columns = "page,count,-,-")
        READS(MSR, "0:2w 1:2 1:3", .columns = "-,-,task,rw,decimal,size,-")
        READS(MSR, "web/0:2w web/1:2", .columns = "-,task,task,rw,decimal")
        READS(MSR, "1w 1", .columns = "-,-,-,rw,decimal,size,-", .page_size = "8K")
        READS(UMASS, "0:2w 1:2 1:3", .columns = "task,sector,size,rw,-")
        READS(RAMULATOR, "20 21 22w 20", .columns = "-,decimal,writeback")
        READS(RAMULATOR, "20 21 20", .columns = "-,decimal,-")
        READS(PERF_MEM, "0x7f5000001 0x7f5000002", .columns = "address=addr")
        READS(PERF_MEM, "381:0x7f5000001 381:0x7f5000002", .columns = "task,-,-,address")
        READS("1.5 0 8 16 0\n2.5 0 7 1 1\n", "1w 2w 0", .columns = "-,-,sector,sector-count,read")
        READS("cpu/mem-stores/P: 1a000\ncpu/mem-loads,ldlat=30/P: 2b000\n", "0x1aw 0x2b", .columns = "rw,address")
        READS("op,lbn\n28,7\n2a,9\n", "7 9w", .columns = "page=lbn,rw=op")
        READS("1,aB,get\n2,ab,set\n3,x<y,get\n4,aB,get", "aB abw x<y aB", .columns = "-,page,rw")
        READS("7 1\n07 0\n", "7w 07", .columns = "name,rw")
        READS("0x1f 1\n0x01F 0\n", "0x1fw 0x1f", .columns = "page,rw")
        READS("5 0\n6 2\n", "6 7", .columns = "page,count")
        READS("4095 2\n8192 0\n", "0 1", .columns = "decimal,size")
        READS("0x1000,2\n", "0x1 0x2", .columns = "address,count")
    );
}

Test(trace, rows_and_headers)
{
    EXAMPLES(
        READS("Run 2 of the test\nt;id;x\n0,5;7;a\n1,5;9;b\n", "7 9", .columns = "-,page,-")
        READS("t,Object ID\n2024-01-02 10:00:01,7\n2024-01-02 10:00:02,9\n", "7 9", .columns = "page=object_id")
        READS("# made today\n#time id\n#\n1 7\n2 9\n", "7 9", .columns = "page=ID")
        READS("Run 2\n# time, id\n1, 7\n2, 9\n3, 7\n", "7 9 7", .columns = "page=id")
        READS("sep=,\n# time, id\n1, 7\n2, 9\n3, 7\n", "7 9 7", .columns = "page=id")
        READS("time,page\n1,7\n2,9\nTotal,16\n", ":4: this row sums up the others")
        READS("time,id\n1,7\n2,9\n\"Grand total\",16\n", ":4: this row sums up the others", .columns = "page=id")
        READS("function,page\nmain,7\nsum,9\n", "7 9")
        READS("key,size\nsum,7\ntotal,9\n", "sum total", .columns = "name=key")
        READS("key,size\n\"a\"\"b\",7\nc,9\n", "a\"b c", .columns = "name=key")
        READS("a\tb\tc\n\t7\t1\n2\t9\t\n", "7 9", .columns = "page=2")
        READS("1\t\t7\n22\t9\n333\t\t\t4\n4\t5\n", "7 9 4 5", .columns = "-,page")
        READS("| t | p |\n|---|---|\n| 1 | 7 |\n| 2 | 9 |\n", "7 9", .columns = "-,page")
        READS("(1, 7),\n(2, 9)\n", "7 9", .columns = "-,page")
        READS(" L 0400a000,4\n S 0400b000,8\n", "0x400a 0x400bw", .columns = "rw,address,size")
        READS("key\nhome\nabout\nhome\n", "home about home", .columns = "page")
        READS("ffff\n1a000\n2b000\n", "0xf 0x1a 0x2b", .columns = "address")
        READS("1 7 512\n2 9 512\n3 4", ":3: expected 3 columns", .columns = "-,page,-")
        READS("1,web\n2,web,5,7\n3,web,5,9\n", ":1: expected a page, but found nothing", .columns = "-,-,-,page")
        READS("eb,5,8\n2,web,5,7\n3,web,5,9\n", ":1: expected a page, but found nothing", .columns = "-,-,-,page")
        READS("R,7\nR,8\nW,1,000\n", ":3: expected no more cells", .columns = "rw,page")
        READS("1 x 5\n2 9 5\n3 8 5\n4 8 5\n", ":2: expected a page like those before", .columns = "-,page,-")
        READS("1 7\n2 9\n3 8\nt id\n", ":4: expected a page", .columns = "-,page")
        READS("1.5 7\n2.5 9\n", ":1: expected a page", .columns = "page,-")
        READS("7 2\n", ":1: expected 0, 1", .columns = "page,rw")
        READS("7 99999999999\n", ":1: this row alone covers 99999999999 pages", .columns = "page,count")
        READS("ffffffffffffffff 2\n", ":1: the size reaches beyond", .columns = "address,size")
        READS("t id id\n1 2 3\n", "~no header has each of them once", .columns = "page=id")
        READS("the time id\n1 2\n3 4\n", "~no header has each of them once", .columns = "page=time")
    );
}

Test(trace, lists_that_cannot_be_followed)
{
    EXAMPLES(
        READS(ARC, "~cannot have the role 'pgae'", .columns = "pgae,count")
        READS(ARC, "~cannot have the role ''", .columns = "page,,count")
        READS(ARC, "~needs exactly one of", .columns = "-,count")
        READS(ARC, "~needs exactly one of", .columns = "page,address")
        READS(ARC, "~only one rw", .columns = "page,rw,read")
        READS(ARC, "~only one of count", .columns = "decimal,count,size")
        READS(ARC, "~needs an address", .columns = "page,size")
        READS(ARC, "~--page-size applies", .columns = "page", .page_size = "512")
        READS(ARC, "~two roles", .columns = "page=1,count=1")
        READS(ARC, "~its number from 1", .columns = "page=0")
        READS(ARC, "~more columns than the rows have", .columns = "page,-,-,-,-")
        READS(ARC, "~does not apply to --format rw", .columns = "page", .format = "rw")
    );
}

Test(trace, tables_of_unknown_shape_get_a_guess)
{
    EXAMPLES(
        READS(MSR, "~is: --columns -,-,-,rw,decimal,size,-\n")
        READS(UMASS, "~is: --columns task,sector,size,rw,-\n")
        READS(RAMULATOR "0 81920\n", "~is: --columns -,decimal,writeback\n")
        READS(PERF_MEM, "~is: --columns -,-,-,address,")
        READS("time,pid,offset,length,type\n1,5,0,512,R\n2,6,4096,512,W\n", "~is: --columns -,task,decimal,size,rw\n")
        READS("when obj_id bytes\n1 7 512\n2 9 512\n", "~is: --columns -,page,-\n")
        READS("1 7 R\n2 9 W\n3 7 R\n", "~is: --columns -,page,rw\n")
        READS("10 0x7f001000\n20 0x7f002000\n30 0x7f001000\n", "~is: --columns -,address\n")
        READS("R 0x401000 0x7ffe1000\nW 0x401000 0x7ffe2000\n", "~is: --columns rw,-,address\n")
        READS("0x401000: R 0x1a2b650; PID: 7\n", "~this is a table")
        READS("0x401000: R 0x1a2b650; TID: 7\n0x401004: W 0x2000; TID: 8\n#eof", "0x1a2b 0x2w")
        READS("home\nabout\nnews\nhome\n", "~is: --columns page\n")
    );
}
// clang-format on
