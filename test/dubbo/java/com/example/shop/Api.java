package com.example.shop;

public final class Api {
    /** Its binary name holds a dollar sign, which each store treats in its own way. */
    public interface Inventory {
        String lookup(String sku);
    }

    private Api() {}
}
