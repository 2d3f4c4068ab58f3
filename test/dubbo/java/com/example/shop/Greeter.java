package com.example.shop;

public interface Greeter {
    String hi(String name);
}
