package com.example.shop;

import java.io.Serializable;

public class Result<T> implements Serializable {
    public String error;
    public T data;
}
