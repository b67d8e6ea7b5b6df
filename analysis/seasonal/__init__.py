"""Where, when and at which ages is the catch taken?"""
