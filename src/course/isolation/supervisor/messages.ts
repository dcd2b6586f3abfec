// C code that reads requests and builds replies, in the format of ../fields.ts.

export const MESSAGES = String.raw`
typedef struct { char *data; size_t size, room; } Bytes;
static Bytes reply, *fields;
static size_t field_count;

static void die(const char *what) { perror(what); _exit(1); }

static char *reserve(Bytes *bytes, size_t more) {
  if (bytes->size + more > bytes->room) {
    bytes->room = 2 * (bytes->size + more);
    if (!(bytes->data = realloc(bytes->data, bytes->room))) die("realloc");
  }
  return bytes->data + bytes->size;
}

static void put(const void *data, size_t size) {
  uint32_t length = htonl(size);
  char *end = reserve(&reply, 4 + size);
  memcpy(end, &length, 4);
  memcpy(end + 4, data, size);
  reply.size += 4 + size;
}

static void put_text(const char *text) { put(text, strlen(text)); }

static void put_number(long long number) {
  char text[24];
  put(text, sprintf(text, "%lld", number));
}

static int write_all(int fd, const char *data, size_t size) {
  for (ssize_t done; size > 0; data += done, size -= done)
    if ((done = write(fd, data, size)) < 0) return -1;
  return 0;
}

static size_t read_all(int fd, char *data, size_t size) {
  size_t at = 0;
  for (ssize_t done; at < size && (done = read(fd, data + at, size - at)) > 0;) at += done;
  return at;
}

static uint32_t word_at(const char *data) {
  uint32_t word;
  memcpy(&word, data, 4);
  return ntohl(word);
}

/* Each field gets a '\0' after it, over the length of the next. */
static void receive(void) {
  static Bytes request, list;
  char header[4];
  if (read_all(0, header, 4) < 4) _exit(0);
  size_t size = word_at(header);
  if (read_all(0, reserve(&request, size + 1), size) < size) _exit(0);
  list.size = field_count = 0;
  for (size_t at = 0; at < size; field_count++, list.size += sizeof(Bytes)) {
    size_t length = word_at(request.data + at);
    request.data[at] = 0;
    *(Bytes *)reserve(&list, sizeof(Bytes)) = (Bytes){request.data + at + 4, length};
    at += 4 + length;
  }
  request.data[size] = 0;
  fields = (Bytes *)list.data;
}

#define TEXT(index) fields[index].data
#define NUMBER(index) atoll(TEXT(index))
`;
