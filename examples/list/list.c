#include <stdlib.h>

#include "list.h"

node *push(node *head, int v) {
    node *n = malloc(sizeof *n);
    n->value = v;
    n->next = head;
    return n;
}

int sum(const node *head) {
    int total = 0;
    for (; head != NULL; head = head->next) {
        total += head->value;
    }
    return total;
}

void free_list(node *head) {
    while (head != NULL) {
        node *next = head->next;
        free(head);
        head = next;
    }
}
