#include <stdio.h>

int main(void) {
    long long number;
    while (scanf("%lld", &number) == 1) {
        printf("%lld\n", 2 * number);
    }
    return 0;
}
