package com.example.shop;

import java.math.BigDecimal;
import java.util.List;
import java.util.Map;

/** Generics, an enum, an array and an overload. */
public interface OrderService {
    enum Status { NEW, PAID, 已发货 }

    class Order {
        long id;
        BigDecimal total;
        Status status;
    }

    class Page<T> {
        T first;
        List<T> items;
    }

    String describe(String id);

    List<Order> find(Map<String, List<Status>> filter);

    Page<Order> find(int[] ids);
}
