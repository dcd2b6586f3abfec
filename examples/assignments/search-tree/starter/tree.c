#include <stdlib.h>

#include "tree.h"

struct node *tree_insert(struct node *root, int key) {
    (void)key; // TODO
    return root;
}

bool tree_contains(const struct node *root, int key) {
    (void)root; // TODO
    (void)key;
    return false;
}

int tree_height(const struct node *root) {
    (void)root; // TODO
    return 0;
}

struct node *tree_remove(struct node *root, int key) {
    (void)key; // TODO
    return root;
}

void tree_free(struct node *root) {
    (void)root; // TODO
}
