package com.example.shop;

public interface OrderService {
    Order get(long id);

    Result<Invoice> invoice(long orderId);
}
