// What one tile's dispatch leaves for its later commands. It matches struct feed in cases/order.c.

layout(set = 0, binding = 0) FEED_ACCESS buffer Feed {
    ivec4 rect;
    uint amount;
    uint draw[4], indexed_draw[5], dispatch[3];
} feed;
