#ifndef LIST_H
#define LIST_H

typedef struct node {
    int value;
    struct node *next;
} node;

node *push(node *head, int v);
int sum(const node *head);
void free_list(node *head);

#endif
