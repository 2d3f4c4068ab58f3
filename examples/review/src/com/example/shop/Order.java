package com.example.shop;

import java.io.Serializable;

public class Order implements Serializable {
    public long id;
    public OrderStatus status;
}
