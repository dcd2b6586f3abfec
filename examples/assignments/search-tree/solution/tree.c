#include <stdlib.h>

#include "tree.h"

struct node *tree_insert(struct node *root, int key) {
    if (root == NULL) {
        struct node *leaf = malloc(sizeof *leaf);
        if (leaf == NULL) {
            abort();
        }
        *leaf = (struct node){.key = key};
        return leaf;
    }
    if (key < root->key) {
        root->left = tree_insert(root->left, key);
    } else if (key > root->key) {
        root->right = tree_insert(root->right, key);
    }
    return root;
}

bool tree_contains(const struct node *root, int key) {
    while (root != NULL && root->key != key) {
        root = key < root->key ? root->left : root->right;
    }
    return root != NULL;
}

int tree_height(const struct node *root) {
    if (root == NULL) {
        return 0;
    }
    int left = tree_height(root->left);
    int right = tree_height(root->right);
    return 1 + (left > right ? left : right);
}

struct node *tree_remove(struct node *root, int key) {
    if (root == NULL) {
        return NULL;
    }
    if (key < root->key) {
        root->left = tree_remove(root->left, key);
    } else if (key > root->key) {
        root->right = tree_remove(root->right, key);
    } else if (root->left != NULL && root->right != NULL) {
        const struct node *next = root->right;
        while (next->left != NULL) {
            next = next->left;
        }
        root->key = next->key;
        root->right = tree_remove(root->right, root->key);
    } else {
        struct node *child = root->left != NULL ? root->left : root->right;
        free(root);
        return child;
    }
    return root;
}

void tree_free(struct node *root) {
    if (root == NULL) {
        return;
    }
    tree_free(root->left);
    tree_free(root->right);
    free(root);
}
