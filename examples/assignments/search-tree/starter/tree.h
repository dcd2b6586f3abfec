#ifndef TREE_H
#define TREE_H

#include <stdbool.h>

struct node {
    int key;
    struct node *left;
    struct node *right;
};

// Adds the key as a new leaf, unless it is there already. Returns the root.
struct node *tree_insert(struct node *root, int key);

bool tree_contains(const struct node *root, int key);

// The number of nodes on the longest path from the root down. An empty tree has height 0.
int tree_height(const struct node *root);

// Takes the key out, if it is there, and frees one node. Returns the root.
// A node with two children takes the smallest key on its right.
struct node *tree_remove(struct node *root, int key);

// Frees every node.
void tree_free(struct node *root);

#endif
