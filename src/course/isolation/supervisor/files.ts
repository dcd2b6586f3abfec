// C code for requests about files. They run inside the sandbox, so no link can lead out of it.

export const FILES = String.raw`
enum { MAX_DATA = 256 << 20 };
static char **scratch;
static uint64_t stamp;

/* Only a plain file is read, and only as far as its size: a link may lead to a pipe, or into /proc. */
static int put_file(const char *path, long long most) {
  struct stat info;
  int fd = open(path, O_RDONLY | O_NONBLOCK), failure = 0;
  if (fd < 0) return -1;
  if (fstat(fd, &info) < 0 || !S_ISREG(info.st_mode)) failure = EINVAL;
  else if (info.st_size > most || reply.size + info.st_size > MAX_DATA) failure = EFBIG;
  else {
    char *end = reserve(&reply, 4 + info.st_size);
    uint32_t size = read_all(fd, end + 4, info.st_size), length = htonl(size);
    memcpy(end, &length, 4);
    reply.size += 4 + size;
  }
  close(fd);
  return (errno = failure) ? -1 : 0;
}

static int write_file(const char *path, int flags, int mode, Bytes content) {
  int fd = open(path, O_WRONLY | O_CREAT | O_NONBLOCK | O_NOFOLLOW | flags, mode);
  if (fd < 0) return -1;
  int result = write_all(fd, content.data, content.size);
  close(fd);
  return result;
}

static void make_parents(char *path) {
  for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
    *slash = 0;
    mkdir(path, 0755);
  }
}

static int make_folder(char *path) {
  make_parents(path);
  return mkdir(path, 0755) < 0 && errno != EEXIST ? -1 : 0;
}

static int put_status(const char *path) {
  struct stat info;
  if (stat(path, &info) < 0) return -1;
  put_number(info.st_mode);
  put_number(info.st_size);
  put_number(info.st_ino);
  put_number(info.st_mtim.tv_sec * 1000000000LL + info.st_mtim.tv_nsec);
  return 0;
}

static int put_listing(const char *path) {
  DIR *folder = opendir(path);
  if (!folder) return -1;
  for (struct dirent *entry; (entry = readdir(folder));) {
    struct stat info;
    put_text(entry->d_name);
    put_number(fstatat(dirfd(folder), entry->d_name, &info, 0) < 0 ? 0 : info.st_mode);
    put_number(entry->d_type == DT_LNK);
  }
  return closedir(folder);
}

#define VISITOR(name) static int name(const char *path, const struct stat *info, int type, struct FTW *at)

VISITOR(remove_entry) { return remove(path); }

VISITOR(pack_entry) {
  char target[PATH_MAX];
  size_t length = strlen(path);
  int is_file = S_ISREG(info->st_mode);
  if (at->level == 0 || type == FTW_NS) return 0;
  if (is_file ? !strcmp(path + length - 2, ".o") : type != FTW_D && type != FTW_SL) return 0;
  put_text(path);
  put_number(info->st_mode);
  if (is_file) return put_file(path, MAX_DATA);
  ssize_t size = type == FTW_SL ? readlink(path, target, sizeof target) : 0;
  put(target, size < 0 ? 0 : size);
  return 0;
}

static int unpack(void) {
  for (size_t i = 1; i + 2 < field_count; i += 3) {
    int mode = NUMBER(i + 1);
    make_parents(TEXT(i));
    int result = S_ISDIR(mode) ? make_folder(TEXT(i))
      : S_ISLNK(mode) ? (unlink(TEXT(i)), symlink(TEXT(i + 2), TEXT(i)))
      : write_file(TEXT(i), O_TRUNC, mode & 0777, fields[i + 2]);
    if (result < 0) return -1;
  }
  return 0;
}

static void mix(uint64_t value) { stamp = (stamp ^ value) * 1099511628211u; }

VISITOR(stamp_entry) {
  for (const char *letter = path; *letter; letter++) mix(*letter);
  mix(info->st_mode);
  if (type == FTW_F) mix(info->st_ino), mix(info->st_size), mix(info->st_ctim.tv_nsec);
  return 0;
}

static long long shared_memory(void) {
  struct shm_info info = {0};
  shmctl(0, SHM_INFO, (struct shmid_ds *)&info);
  return info.shm_rss * getpagesize();
}

static void put_stamp(void) {
  stamp = shared_memory();
  for (char **folder = scratch; *folder; folder++) mix(nftw(*folder, stamp_entry, 16, FTW_PHYS));
  put_number(stamp);
}

/* An empty file costs the kernel memory too. */
static long long disk_used(void) {
  long long used = 0;
  struct statfs info;
  for (char **folder = scratch; *folder; folder++)
    if (statfs(*folder, &info) == 0)
      used += (info.f_blocks - info.f_bfree) * info.f_bsize + (info.f_files - info.f_ffree) * 1024;
  return used;
}
`;
