package com.example.shop;

import java.io.Serializable;

public class Invoice implements Serializable {
    public long totalCents;
    public long taxCents;
}
