/* Paths, folders, links, modes, times and scripts: their meaning and errors. Every case holds on Linux's tmpfs too. */
#include "tests/guest/lib/files.h"

#include <dirent.h>
#include <limits.h>
#include <sys/sysmacros.h>
#include <sys/time.h>
#include <sys/vfs.h>
#include <utime.h>

static bool link_says(const char *name, const char *target)
{
    char text[PATH_MAX] = {0};

    return readlink(name, text, sizeof text - 1) > 0 && strcmp(text, target) == 0;
}

CASE(open_and_its_flags)
{
    enter_scratch();
    CHECK(make_file("file", "text") >= 0 && mkdir("folder", 0777) == 0 && symlink("absent", "dangling") == 0);
    CHECK_FAILS(open("file", O_CREAT | O_EXCL, 0666), EEXIST);
    CHECK_FAILS(open("dangling", O_CREAT | O_EXCL, 0666), EEXIST);
    CHECK_FAILS(open("dangling", O_RDONLY | O_NOFOLLOW), ELOOP);
    CHECK_FAILS(open("folder", O_WRONLY), EISDIR);
    CHECK_FAILS(open("folder", O_CREAT, 0666), EISDIR);
    CHECK_FAILS(open("new/", O_CREAT, 0666), EISDIR);
    CHECK_FAILS(open("file/", O_RDONLY), ENOTDIR);
    CHECK_FAILS(open("file/.", O_RDONLY), ENOTDIR);
    CHECK_FAILS(open("absent/file", O_CREAT, 0666), ENOENT);
    CHECK_FAILS(read(open("folder", O_RDONLY), (char[1]){0}, 1), EISDIR);
    CHECK(open("dangling", O_CREAT, 0666) >= 0 && status_of("absent").st_mode == (S_IFREG | 0644));
    CHECK(has_text("folder/..//./file", "text") && open("file", O_RDONLY | O_TRUNC) >= 0 && has_text("file", ""));
    CHECK(umask(0777 | S_IFREG) == 022 && umask(027) == 0777 && creat("masked", 06666) >= 0);
    CHECK(status_of("masked").st_mode == (S_IFREG | 06640) && status_of("/..").st_ino == status_of("/").st_ino);
}

CASE(a_descriptor_of_o_path_only_names)
{
    struct stat status;

    enter_scratch();
    CHECK(make_file("file", "text") >= 0 && symlink("file", "link") == 0);
    const int file = open("file", O_PATH | O_RDWR | O_TRUNC), link = open("link", O_PATH | O_NOFOLLOW);
    char target[8];
    CHECK(fstat(file, &status) == 0 && status.st_size == 4 && fcntl(file, F_GETFL) == O_PATH);
    CHECK(readlinkat(link, "", target, sizeof target) == 4 && fstat(link, &status) == 0 && S_ISLNK(status.st_mode));
    CHECK_FAILS(read(file, target, 1), EBADF);
    CHECK_FAILS(fchmod(file, 0), EBADF);
    CHECK_FAILS(mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, file, 0), EBADF);
    CHECK(openat(open(".", O_PATH), "file", O_RDONLY) >= 0);
}

CASE(paths_and_links_have_limits)
{
    char name[PATH_MAX + 1] = {0}, next[8];

    enter_scratch();
    CHECK(mkdir(memset(name, 'n', NAME_MAX), 0777) == 0);
    CHECK_FAILS(mkdir(memset(name, 'n', NAME_MAX + 1), 0777), ENAMETOOLONG);
    CHECK(access(memset(name, '/', PATH_MAX - 1), F_OK) == 0 && symlink(name, "long") == 0 && link_says("long", name));
    CHECK_FAILS(access(memset(name, '/', PATH_MAX), F_OK), ENAMETOOLONG);
    CHECK_FAILS(symlink("", "empty"), ENOENT);
    CHECK(symlink("loop", "loop") == 0 && mkdir("0", 0777) == 0);
    CHECK_FAILS(open("loop", O_RDONLY), ELOOP);
    for (int number = 1; number <= 41; number++) {
        sprintf(name, "%d/.", number - 1);
        sprintf(next, "%d", number);
        CHECK(symlink(name, next) == 0);
    }
    CHECK(access("40", F_OK) == 0);
    CHECK_FAILS(access("41", F_OK), ELOOP);
}

CASE(a_slash_follows_a_link)
{
    enter_scratch();
    CHECK(mkdir("a", 0777) == 0 && mkdir("a/b/", 0777) == 0 && symlink("a/b", "link") == 0);
    CHECK(S_ISLNK(status_of("link").st_mode) && status_of("link").st_size == 3 && S_ISDIR(status_of("link/").st_mode));
    CHECK(status_of("link/..").st_ino == status_of("a").st_ino);
    CHECK_FAILS(rmdir("link/"), ENOTDIR);
    CHECK_FAILS(unlink("link/"), ENOTDIR);
    CHECK_FAILS(mkdir("link/", 0777), EEXIST);
    CHECK_FAILS(symlink("a", "new/"), ENOENT);
    CHECK_FAILS(readlink("a", (char[4]){0}, 4), EINVAL);
    CHECK(readlink("link", (char[4]){0}, 2) == 2 && unlink("link") == 0 && access("a/b", F_OK) == 0);
}

CASE(removing)
{
    enter_scratch();
    const int file = make_file("file", "text");
    char text[4];
    CHECK(mkdir("a", 0777) == 0 && mkdir("a/b", 0777) == 0 && status_of("a").st_nlink == 3);
    CHECK_FAILS(rmdir("a"), ENOTEMPTY);
    CHECK_FAILS(rmdir("a/b/."), EINVAL);
    CHECK_FAILS(rmdir("a/b/.."), ENOTEMPTY);
    CHECK_FAILS(rmdir("/"), EBUSY);
    CHECK_FAILS(rmdir("file"), ENOTDIR);
    CHECK_FAILS(unlink("a"), EISDIR);
    CHECK_FAILS(unlink("absent"), ENOENT);
    CHECK_FAILS(unlinkat(AT_FDCWD, "file", 1), EINVAL);
    CHECK(unlink("file") == 0 && pread(file, text, 4, 0) == 4 && write(file, text, 4) == 4);
    CHECK(chdir("a/b") == 0 && rmdir("../b") == 0);
    CHECK_FAILS(creat("file", 0666), ENOENT);
    CHECK_FAILS(syscall(SYS_getcwd, (char[64]){0}, 64), ENOENT);
}

CASE(hard_links)
{
    enter_scratch();
    const int file = make_file("first", "text"), nameless = open(".", O_TMPFILE | O_RDWR, 0600);
    CHECK(link("first", "second") == 0 && status_of("first").st_nlink == 2 && write(file, "s", 1) == 1);
    CHECK(unlink("first") == 0 && has_text("second", "texts") && status_of("second").st_nlink == 1);
    CHECK_FAILS(link("second", "second"), EEXIST);
    CHECK_FAILS(link(".", "folder"), EPERM);
    CHECK(symlink("second", "link") == 0 && link("link", "copy") == 0 && link_says("copy", "second"));
    CHECK(linkat(AT_FDCWD, "link", AT_FDCWD, "third", AT_SYMLINK_FOLLOW) == 0 && S_ISREG(status_of("third").st_mode));
    CHECK(write(nameless, "late", 4) == 4 && linkat(nameless, "", AT_FDCWD, "named", AT_EMPTY_PATH) == 0);
    CHECK(has_text("named", "late") && unlink("named") == 0);
    CHECK_FAILS(linkat(nameless, "", AT_FDCWD, "named", AT_EMPTY_PATH), ENOENT);
}

CASE(renaming)
{
    enter_scratch();
    CHECK(make_file("one", "1") >= 0 && make_file("two", "2") >= 0 && link("one", "same") == 0);
    CHECK(mkdir("a", 0777) == 0 && mkdir("a/b", 0777) == 0 && mkdir("c", 0777) == 0);
    CHECK_FAILS(rename("absent", "x"), ENOENT);
    CHECK_FAILS(rename("one", "c"), EISDIR);
    CHECK_FAILS(rename("c", "one"), ENOTDIR);
    CHECK_FAILS(rename("one", "x/"), ENOTDIR);
    CHECK_FAILS(rename("c", "a"), ENOTEMPTY);
    CHECK_FAILS(rename("a/b", "a"), ENOTEMPTY);
    CHECK_FAILS(rename("a", "a/b/x"), EINVAL);
    CHECK_FAILS(rename("a/.", "x"), EBUSY);
    CHECK_FAILS(renameat2(AT_FDCWD, "one", AT_FDCWD, "two", RENAME_NOREPLACE), EEXIST);
    CHECK_FAILS(renameat2(AT_FDCWD, "one", AT_FDCWD, "x", RENAME_EXCHANGE), ENOENT);
    CHECK_FAILS(renameat2(AT_FDCWD, "a/b", AT_FDCWD, "a", RENAME_EXCHANGE), EINVAL);
    CHECK(rename("one", "same") == 0 && has_text("one", "1") && rename("a", "a") == 0);
    CHECK(rename("two", "one") == 0 && has_text("one", "2") && status_of("same").st_nlink == 1);
    CHECK(renameat2(AT_FDCWD, "one", AT_FDCWD, "a/b", RENAME_EXCHANGE) == 0 && has_text("a/b", "2"));
    CHECK(status_of("a").st_nlink == 2 && status_of("one/..").st_ino == status_of(".").st_ino);
    CHECK(rename("a/", "c/") == 0 && has_text("c/b", "2") && status_of(".").st_nlink == 4);
}

CASE(the_working_directory_and_the_at_calls)
{
    char path[PATH_MAX];

    enter_scratch();
    const int file = make_file("file", ""), top = open(".", O_RDONLY);
    CHECK(mkdirat(top, "a", 0777) == 0 && chdir("a") == 0 && renameat(top, "a", top, "b") == 0);
    CHECK(getcwd(path, sizeof path) && strcmp(strrchr(path, '/'), "/b") == 0);
    CHECK_FAILS(syscall(SYS_getcwd, path, strlen(path)), ERANGE);
    CHECK_FAILS(openat(file, "x", O_RDONLY), ENOTDIR);
    CHECK_FAILS(openat(99, "x", O_RDONLY), EBADF);
    CHECK_FAILS(fchdir(file), ENOTDIR);
    CHECK_FAILS(chdir("../file"), ENOTDIR);
    CHECK(openat(99, "/", O_RDONLY) >= 0);
    if (in_child()) {
        CHECK(fchdir(top) == 0 && access("file", F_OK) == 0);
        end_child();
    }
    CHECK(child_result() == 0 && access("file", F_OK) != 0 && faccessat(top, "file", X_OK, 0) == 0);
}

CASE(a_listing_names_each_entry_once_while_entries_go)
{
    enum { FILES = 700 };
    static char seen[FILES];
    char name[32];
    int dots = 0;

    enter_scratch();
    for (int number = 0; number < FILES; number++) {
        sprintf(name, "%d-and-a-longer-name", number);
        CHECK((number % 2 ? mkdir(name, 0777) : mknod(name, 0666, 0)) == 0);
    }
    const int folder = open(".", O_RDONLY);
    char buffer[512] __attribute__((aligned(8)));
    CHECK_FAILS(getdents64(folder, buffer, 8), EINVAL);
    for (ssize_t bytes; (bytes = getdents64(folder, buffer, sizeof buffer)) > 0;) {
        for (struct dirent64 *entry = (void *)buffer; (char *)entry < buffer + bytes;
             entry = (void *)((char *)entry + entry->d_reclen)) {
            const long number = strtol(entry->d_name, NULL, 10);
            CHECK(entry->d_ino == status_of(entry->d_name).st_ino);
            if (entry->d_name[0] == '.')
                dots++;
            else
                CHECK(!seen[number]++ && entry->d_type == (number % 2 ? DT_DIR : DT_REG) && remove(entry->d_name) == 0);
        }
    }
    CHECK(dots == 2 && !memchr(seen, 0, FILES) && lseek(folder, 0, SEEK_SET) == 0);
    CHECK(syscall(SYS_getdents, folder, buffer, sizeof buffer) == 32 && !strcmp(buffer + 26, "..") &&
          buffer[31] == DT_DIR);
    CHECK_FAILS(getdents64(make_file("file", ""), buffer, sizeof buffer), ENOTDIR);
}

CASE(modes_owners_and_the_file_system)
{
    struct statfs system;

    enter_scratch();
    const int file = make_file("file", "");
    CHECK(fchmod(file, 06751 | S_IFDIR) == 0 && status_of("file").st_mode == (S_IFREG | 06751));
    CHECK(chown("file", 7, (gid_t)-1) == 0 && status_of("file").st_uid == 7 && status_of("file").st_gid == 0);
    CHECK(status_of("file").st_mode == (S_IFREG | 0751) && chmod("file", 0) == 0 && access("file", R_OK | W_OK) == 0);
    CHECK_FAILS(access("file", X_OK), EACCES);
    CHECK_FAILS(access("file", 8), EINVAL);
    CHECK_FAILS(fstatat(AT_FDCWD, "file", &(struct stat){0}, 1), EINVAL);
    CHECK(status_of("/dev/zero").st_rdev == makedev(1, 5));
    CHECK(fstatfs(file, &system) == 0 && system.f_bsize == PAGE && system.f_namelen == NAME_MAX);
}

CASE(times)
{
    enter_scratch();
    const int file = make_file("file", "");
    CHECK(futimens(file, (struct timespec[]){{-5, 6}, {7, 8}}) == 0);
    struct stat64 status = status_of("file");
    CHECK(status.st_atime == -5 && status.st_atim.tv_nsec == 6 && status.st_mtime == 7 && status.st_mtim.tv_nsec == 8);
    CHECK(utimensat(AT_FDCWD, "file", (struct timespec[]){{1, 0}, {0, UTIME_OMIT}}, 0) == 0);
    CHECK(status_of("file").st_atime == 1 && status_of("file").st_mtime == 7);
    CHECK_FAILS(futimens(file, (struct timespec[]){{0, 1000000000}, {0, 0}}), EINVAL);
    CHECK(syscall(SYS_utimes, "file", (struct timeval[]){{1, 2}, {3, 4}}) == 0 &&
          status_of("file").st_mtim.tv_nsec == 4000);
    CHECK(syscall(SYS_utime, "file", &(struct utimbuf){-9, -9}) == 0 && utime(".", &(struct utimbuf){-9, -9}) == 0);
    CHECK(read(file, &status, 1) == 0 && status_of("file").st_atime >= 0 && status_of("file").st_mtime == -9);
    CHECK(write(file, "x", 1) == 1 && status_of("file").st_mtime >= 0 && status_of(".").st_mtime == -9);
    CHECK(unlink("file") == 0 && status_of(".").st_mtime >= 0);
}

CASE(descriptors_have_names_in_proc)
{
    char name[32], path[PATH_MAX];
    int ends[2];

    enter_scratch();
    sprintf(name, "/proc/self/fd/%d", make_file("file", "text"));
    CHECK(realpath("file", path) && link_says(name, path) && has_text(name, "text"));
    CHECK(unlink("file") == 0 && has_text(name, "text"));
    CHECK(pipe(ends) == 0 && sprintf(name, "/proc/self/fd/%d", ends[1]) > 0);
    CHECK(write(open(name, O_WRONLY), "x", 1) == 1 && read(ends[0], path, 2) == 1);
    CHECK_FAILS(open("/proc/self/fd/99", O_RDONLY), ENOENT);
    CHECK_FAILS(open("/proc/self/exe", O_WRONLY), ETXTBSY);
}

/* What this program, as the interpreter of `script`, writes of its arguments. */
__attribute__((constructor)) static void act_as_interpreter(int count, char **arguments)
{
    for (int index = 1; getenv("INTERPRET") && index < count; index++)
        printf("[%s]", arguments[index]);
    if (getenv("INTERPRET"))
        exit(0);
}

static int run(const char *program)
{
    return execve(program, (char *[]){"ignored", "last", NULL}, (char *[]){"INTERPRET=", NULL});
}

CASE(scripts)
{
    char self[PATH_MAX] = {0};

    CHECK(readlink("/proc/self/exe", self, sizeof self - 1) > 0);
    enter_scratch();
    CHECK(symlink(self, "self") == 0 && close(make_file("inner", "#! self  a b \n")) == 0);
    const int outer = make_file("outer", "#!./inner");
    CHECK_FAILS(run("outer"), ETXTBSY);
    CHECK(close(outer) == 0);
    if (in_child()) {
        dup2(make_file("output", ""), STDOUT_FILENO);
        _exit(run("outer"));
    }
    CHECK(child_result() == 0 && has_text("output", "[a b][./inner][outer][last]"));
    CHECK(close(make_file("lost", "#!/absent\n")) == 0 && close(make_file("loop", "#!loop\n")) == 0);
    CHECK(close(make_file("plain", "echo\n")) == 0 && chmod("inner", 0644) == 0);
    CHECK_FAILS(run("lost"), ENOENT);
    CHECK_FAILS(run("loop"), ELOOP);
    CHECK_FAILS(run("plain"), ENOEXEC);
    CHECK_FAILS(run("outer"), EACCES);
    CHECK_FAILS(run("."), EACCES);
}
