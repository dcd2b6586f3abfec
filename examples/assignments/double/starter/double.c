#include <stdio.h>

int main(void) {
    // TODO: read each number, and print twice it.
    return 0;
}
