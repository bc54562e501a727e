"""What a farm is: its measurements, samplings, water, units and design. It knows no file."""
