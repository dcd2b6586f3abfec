/* F5 runs this, F8 debugs it, F1 finds the rest. */
#include <stdio.h>

#include "list.h"

int main(void) {
    int count = 0;
    printf("How many? ");
    if (scanf("%d", &count) != 1) return 1;

    node *head = NULL;
    for (int i = 1; i <= count; i++) {
        head = push(head, i * i);
    }
    printf("Sum of squares: %d\n", sum(head));
    free_list(head);
    return 0;
}
