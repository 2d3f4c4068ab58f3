package com.example.shop;

public interface PriceService {
    String quote(String sku);
}
