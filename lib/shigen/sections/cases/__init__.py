"""What if: the stock under other assumptions, harvest scenarios or catch rules, side by side."""
